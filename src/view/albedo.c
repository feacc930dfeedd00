#include "view/albedo.h"

float linden_linear[256];

static void fill_table(void)
{
    for (unsigned i = 0; i < 256; i++)
        linden_linear[i] = linden_to_linear(i);
}

void linden_prepare_albedo(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_table);
}
