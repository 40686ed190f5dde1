# make install        into PREFIX (/usr/local), under DESTDIR if that is set
# make uninstall      with the same two
# make deb            a Debian package, in the build folder
# make check-install  both, tried from elsewhere as an ordinary user

PREFIX ?= /usr/local
SETUP := $(BUILD)/setup
INSTALLED = $(DESTDIR)$(PREFIX)

# The library's interface: these, and what they include.
PUBLIC_HEADERS := bios/computer.h bios/guest.h bios/waiting.h bios/own_system.h bios/system_disk.h core/disassembler.h \
	images/cpmfs.h images/cpmfs/check.h images/cpmfs/map.h images/image.h images/system.h

# Each is SOURCE:DESTINATION.
INSTALLED_FILES := $(BUILD)/libcobra80.a:lib/libcobra80.a \
	$(SETUP)/cobra80.pc:lib/pkgconfig/cobra80.pc \
	$(SETUP)/cobra80.1:share/man/man1/cobra80.1 \
	tools/setup/completion.bash:share/bash-completion/completions/cobra80 \
	tools/setup/cobra80.desktop:share/applications/cobra80.desktop \
	tools/setup/cobra80.svg:share/icons/hicolor/scalable/apps/cobra80.svg
OWN_FOLDERS := lib/cobra80 include/cobra80 share/doc/cobra80

.PHONY: install uninstall deb check-install

$(SETUP)/cobra80.1: $(BUILD)/cobra80
	@mkdir -p $(@D)
	@$< --manual >$@

$(SETUP)/cobra80.pc: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' 'prefix=$(PREFIX)' '' 'Name: cobra80' 'Version: $(VERSION)' \
		'Description: A CoBra and CP/M emulator, and CP/M disk images' \
		'Cflags: -I$${prefix}/include/cobra80' 'Libs: -L$${prefix}/lib -lcobra80 -lz -lm' >$@

$(SETUP)/cobra80.h: tools/setup/rules.mk
	@mkdir -p $(@D)
	@{ echo '/* All of libcobra80. Each of these headers begins with its own manual. */'; \
		printf '#include "%s"\n' $(PUBLIC_HEADERS); } >$@

# One object, in which only the names that the public headers declare stay visible.
$(BUILD)/libcobra80.a: $(LIBRARY_OBJECTS) $(SETUP)/cobra80.h
	@$(CC) $(LANGUAGE) -E -P $(SETUP)/cobra80.h | sed '/^extern/s/[[;,]/(/g' \
		| grep -o '[a-z][a-z0-9_]*(' | tr -d '(' | sort -u >$(SETUP)/public-names
	@$(LD) -r $(LIBRARY_OBJECTS) -o $(SETUP)/cobra80.o
	@objcopy --keep-global-symbols=$(SETUP)/public-names $(SETUP)/cobra80.o
	@rm -f $@
	@$(AR) qcs $@ $(SETUP)/cobra80.o

install: all $(addprefix $(SETUP)/cobra80.,1 pc h)
	install -D $(BUILD)/cobra80 '$(INSTALLED)/bin/cobra80'
	install -D -m 644 -t '$(INSTALLED)/lib/cobra80' $(BUILD)/cobra80-*.so
	install -D -m 644 -t '$(INSTALLED)/include/cobra80' $(SETUP)/cobra80.h
	install -D -m 644 -t '$(INSTALLED)/share/doc/cobra80' README.md LICENSE
	@install -D -m 644 -t '$(INSTALLED)/share/doc/cobra80/docs' docs/*
	@for header in $$($(CC) -I. -MM $(PUBLIC_HEADERS) | grep -o '[a-z0-9_/]*\.h' | sort -u); do \
		install -D -m 644 $$header '$(INSTALLED)'/include/cobra80/$$header || exit; done
	@for pair in $(INSTALLED_FILES); do \
		install -D -m 644 $${pair%:*} '$(INSTALLED)'/$${pair#*:} || exit; done

uninstall:
	rm -f '$(INSTALLED)/bin/cobra80'
	@for pair in $(INSTALLED_FILES); do rm -f '$(INSTALLED)'/$${pair#*:}; done
	@for folder in $(OWN_FOLDERS); do rm -rf '$(INSTALLED)'/$$folder; done

deb:
	@$(NEED_PACKAGES) $(BUILD_PACKAGES) dpkg-dev
	@rm -rf $(SETUP)/package
	@export DEB_BUILD_MAINT_OPTIONS=hardening=+all; \
	$(MAKE) $(PARALLEL) -s install BUILD=$(BUILD)/deb ROMS=$(ROMS) PREFIX=/usr DESTDIR=$(SETUP)/package \
		$(foreach flags,CFLAGS CPPFLAGS LDFLAGS,$(flags)="$$(dpkg-buildflags --get $(flags))")
	@sh tools/setup/package.sh $(SETUP)/package $(VERSION) $(BUILD)

check-install: deb
	@$(NEED_PACKAGES) desktop-file-utils lintian
	@MAKE='$(MAKE)' sh test/setup/check-install.sh $(BUILD)
