#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz((em_slice_t){(const char *)data, size});
	return 0;
}

bool lies_within(em_slice_t part, em_slice_t whole)
{
	return !part.len
		   || (part.s >= whole.s && part.s + part.len <= whole.s + whole.len);
}

bool is_one_line(em_slice_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if((unsigned char)text.s[i] < ' ' && text.s[i] != '\t')
			return false;
	return true;
}
