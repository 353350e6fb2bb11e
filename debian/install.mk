# Installing and packaging.
.PHONY: install uninstall dist deb test-package

PREFIX ?= /usr/local

# The shell gets the path through its environment, where blanks and quotes do no harm.
# Some shells leave the tilde in PREFIX=~/.local as it is.
HOME_PREFIX = $(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(subst ^~,$(HOME),^$(PREFIX)),$(PREFIX))
install uninstall: export INSTALL_ROOT = $(DESTDIR)$(HOME_PREFIX)

# SOURCE:TARGET, with the target under the prefix.
keep_path = $(foreach file,$(wildcard $(1)),$(file):$(patsubst $(2)%,$(3)%,$(file)))
INSTALLED_PROGRAMS = $(BUILD)/epdctl:bin/epdctl \
	$(call keep_path,docs/examples/*.sh,docs,share/doc/epdctl)
INSTALLED_DATA = \
	$(call keep_path,man/*.1,man,share/man/man1) \
	$(call keep_path,man/*.5,man,share/man/man5) \
	$(call keep_path,docs/*.md docs/images/*.png docs/images/*.svg,docs,share/doc/epdctl) \
	$(call keep_path,docs/examples/*.limits docs/examples/*.panel,docs,share/doc/epdctl) \
	completions/epdctl.bash:share/bash-completion/completions/epdctl \
	completions/_epdctl:share/zsh/$(ZSH_FOLDER)/_epdctl \
	completions/epdctl.fish:share/fish/vendor_completions.d/epdctl.fish \
	udev/70-epdctl.rules:lib/udev/rules.d/70-epdctl.rules
ZSH_FOLDER ?= site-functions
# Too many for a process each. They keep their paths under share/epdctl.
DESCRIPTORS = panels/*.panel panels/*.hints panels/controllers/*.controller panels/glass/*.glass panels/films/*.film

install_each = for pair in $(2); do \
	install -D -m $(1) "$${pair%:*}" "$$INSTALL_ROOT/$${pair\#\#*:}" || exit; done

install: $(BUILD)/epdctl
	@$(call install_each,755,$(INSTALLED_PROGRAMS))
	@$(call install_each,644,$(INSTALLED_DATA))
	@for files in $(DESCRIPTORS:%='%'); do \
		install -D -m 644 -t "$$INSTALL_ROOT/share/epdctl/$${files%/*}" $$files || exit; done
	@printf 'Installed epdctl under %s\n' "$$INSTALL_ROOT"

# Folders that other programs share stay, and so does any file that someone else put in ours.
uninstall:
	@for pair in $(INSTALLED_PROGRAMS) $(INSTALLED_DATA); do \
		rm -f "$$INSTALL_ROOT/$${pair##*:}" || exit; done
	@[ ! -d "$$INSTALL_ROOT/share/epdctl" ] || (cd "$$INSTALL_ROOT/share/epdctl" && rm -f $(wildcard $(DESCRIPTORS)))
	@for folder in "$$INSTALL_ROOT/share/epdctl" "$$INSTALL_ROOT/share/doc/epdctl"; do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete || exit; done
	@printf 'Removed epdctl from %s\n' "$$INSTALL_ROOT"

RELEASE := epdctl-$(VERSION)
RELEASE_FILES := .ci .clang-format .clang-tidy .gitignore LICENSE Makefile README.md \
	completions debian docs include man panels src tests udev

dist:
	@mkdir -p $(BUILD)
	@tar -czf $(BUILD)/$(RELEASE).tar.gz --transform 's,^,$(RELEASE)/,S' --sort=name \
		--owner=0 --group=0 --numeric-owner --mode=go=rX --exclude=__pycache__ $(RELEASE_FILES)
	@echo 'Wrote $(BUILD)/$(RELEASE).tar.gz'

# From the tarball and in a scratch folder: dpkg-buildpackage writes into its tree and the folder
# above, and make would take what it leaves under $(BUILD) for its own dependency files.
deb: dist
	@sh debian/install-packages build deb
	@echo 'Building the package; the log is $(BUILD)/deb.log'
	@set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
		tar -xzf $(BUILD)/$(RELEASE).tar.gz -C "$$scratch"; \
		env -C "$$scratch/$(RELEASE)" -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage --no-sign \
			>$(BUILD)/deb.log 2>&1 || { tail -n 40 $(BUILD)/deb.log; exit 1; }; \
		cp "$$scratch"/epdctl*_$(VERSION)* $(BUILD)/
	@echo Wrote $(BUILD)/epdctl_$(VERSION)_*.deb

test-package: deb
	@sh tests/package/check.sh $(BUILD) $(VERSION)
