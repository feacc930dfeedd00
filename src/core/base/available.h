/* What the machine can give this process. */
#ifndef LINDEN_AVAILABLE_H
#define LINDEN_AVAILABLE_H

#include <stddef.h>

/* Bytes that can be allocated without swapping or breaking an rlimit or a cgroup's limit. */
size_t linden_available_memory(void);

/* How many processors' time the cgroups allow, or SIZE_MAX.  ROOT is "" but in tests. */
size_t linden_processor_quota(const char *root);

#endif
