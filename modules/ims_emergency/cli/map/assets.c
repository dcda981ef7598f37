#include "cli/map/assets.h"

/* The assembler finds the files: scripts/make/cli.mk tells it where. */
#define EMBED(name, file)                                          \
	__asm__(".pushsection .rodata\n.globl " #name "\n" #name ":\n" \
			".incbin \"" file "\"\n.byte 0\n.popsection")

EMBED(em_page_html, "page.html");
EMBED(em_page_css, "page.css");
EMBED(em_page_js, "page.js");
EMBED(em_leaflet_css, "leaflet.css");
EMBED(em_leaflet_js, "leaflet.js");
EMBED(em_leaflet_licence, "leaflet.licence");
