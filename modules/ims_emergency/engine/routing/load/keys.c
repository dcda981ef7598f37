#include "engine/routing/load/keys.h"

#include "engine/routing/load/values.h"

/* In this case only, so that Navarre's code can be written as "na". */
static bool is_placeholder(em_slice_t text)
{
	static const char *const words[] = {"NULL", "null", "\\N", "NA", "N/A",
			"n/a", "NaN", "nan", "None", "*", "-"};

	for(size_t i = 0; i < EM_COUNT(words); i++)
		if(em_slice_equal(text, em_slice(words[i])))
			return true;
	return false;
}

static bool is_ascii(em_slice_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(text.s[i] & 0x80)
			return false;
	return true;
}

/* UTF-8 that was opened as Windows-1252 shows a letter and a symbol in place of
 * one character; most often the letter is U+00C3. */
static bool is_encoded_twice(em_slice_t text)
{
	const unsigned char *at = (const unsigned char *)text.s;

	for(size_t i = 0; i + 3 < text.len; i++)
		if(at[i] == 0xc3
				&& (at[i + 1] == 0x83 ? at[i + 2] >= 0x80
									  : at[i + 2] == 0xc2 && at[i + 3] != 0xa0))
			return true;
	return false;
}

static bool has_lost_characters(em_slice_t text)
{
	static const char replacement[] = "\xef\xbf\xbd";

	return memchr(text.s, '?', text.len)
		   || memmem(text.s, text.len, replacement, strlen(replacement));
}

void em_check_key(em_loader_t *loader, em_slice_t text)
{
	if(!text.len)
		return;
	if(is_placeholder(text)) {
		em_load_warning(loader,
				"\"%.*s\" matches only itself; for no value, leave the field"
				" empty",
				EM_FMT(text));
	} else if(loader->is_encoding_guessed && !is_ascii(text)) {
		/* Nothing tells one code page from another. */
		loader->is_encoding_guessed = false;
		em_load_warning(loader,
				"the file is read as Windows-1252; if \"%.*s\" is wrong, save"
				" it as UTF-8",
				EM_QUOTE(text));
	} else if(has_lost_characters(text) || is_encoded_twice(text)) {
		em_load_warning(loader,
				"\"%.*s\" looks garbled; was the file once opened or saved in"
				" another encoding?",
				EM_QUOTE(text));
	}
}

bool em_check_postal_code(
		em_loader_t *loader, const char *code, const char *country)
{
	/* Countries whose codes may start with a zero, by their length. */
	static const char *const countries[] = {[4] = "am au dk ge no nz ph za",
			[5] = "de dz es fi fr gt it ke kr lk lt mx my pr sk tr ua us vi",
			[6] = "cn co ec ro sg",
			[7] = "jp"};
	size_t digits = strspn(code, "0123456789");

	if(!digits)
		return true;
	if(code[digits] && !code[strspn(code, "0123456789.,'")])
		return em_load_error(loader,
				"pc \"%s\" is formatted as a number; format the column as text",
				code);
	if(code[digits])
		return em_check_not_rounded(loader, "pc", em_slice(code));
	for(size_t len = digits + 1; *country && len < EM_COUNT(countries); len++)
		if(countries[len] && strstr(countries[len], country))
			return em_load_error(loader,
					"pc \"%s\" needs %zu digits; did it lose a leading zero?"
					" Format the column as text",
					code, len);
	return true;
}
