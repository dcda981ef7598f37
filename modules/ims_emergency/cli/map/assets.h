/* The files that the page is made of, embedded at build time. */
#ifndef EM_CLI_ASSETS_H
#define EM_CLI_ASSETS_H

extern const char em_page_html[], em_page_css[], em_page_js[];
extern const char em_leaflet_css[], em_leaflet_js[], em_leaflet_licence[];

#endif
