#include "ray/embree.h"

#include <dlfcn.h>

LindenEmbree linden_embree;

static void load(void)
{
    void *library = dlopen(LINDEN_EMBREE, RTLD_LAZY);
    if (!library)
        return;
#define FIND(name)                                                                                 \
    if (!(linden_embree.name = (__typeof__(rtc##name) *)dlsym(library, "rtc" #name)))              \
        return;
    LINDEN_EMBREE_FUNCTIONS(FIND)
#undef FIND
    /* It gets no threads of its own, since a forked child would wait for them for ever. */
    linden_embree.device = linden_embree.NewDevice("threads=1");
}

void linden_load_embree(LindenJob *job)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    if (!linden_embree.device)
        linden_fail(job, "rays need the library %s, which cannot be loaded", LINDEN_EMBREE);
}

void linden_check_embree(LindenJob *job)
{
    enum RTCError error = linden_embree.GetDeviceError(linden_embree.device);
    if (error == RTC_ERROR_OUT_OF_MEMORY)
        linden_exceed(job, "the scene for the rays is over the limit of memory");
    if (error != RTC_ERROR_NONE)
        linden_fail(job, "Embree failed, with its error %d", (int)error);
}
