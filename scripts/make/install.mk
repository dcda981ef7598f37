# make install [PREFIX=/usr/local] [DESTDIR=] [MODULE_DIR=Kamailio's own]
# make uninstall   with the same variables
# make deb         a package in build/, for exactly the installed Kamailio

PREFIX ?= /usr/local
MODULE_DIR ?= $(shell $(KAMAILIO) -I 2>/dev/null | \
	sed -n 's/.*Default paths to modules: \([^:]*\).*/\1/p')
CHECKED_MODULE_DIR = $(or $(MODULE_DIR),$(error $(KAMAILIO) was not found: \
	set KAMAILIO=BINARY or MODULE_DIR=DIR))

.PHONY: install uninstall deb

install: all
	@scripts/install-files install '$(DESTDIR)$(PREFIX)' '$(DESTDIR)$(CHECKED_MODULE_DIR)'

uninstall:
	@scripts/install-files uninstall '$(DESTDIR)$(PREFIX)' '$(DESTDIR)$(CHECKED_MODULE_DIR)'

deb: all
	@scripts/dependencies check deb
	@scripts/build-deb $(VERSION) '$(CHECKED_MODULE_DIR)' $(BUILD)
