# The utilities are plain C11, so the host's compilers can check them. SDCC's char is unsigned.
$(BUILD)/lint/roms/utilities/%.ok: LANGUAGE += -funsigned-char
