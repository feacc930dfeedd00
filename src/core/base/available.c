#include "core/base/available.h"

#include "core/base/basics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { LINE_SIZE = 1024 };

/* The number after KEY on a line of DIRECTORY/NAME, or OTHERWISE. */
static size_t read_number(const char *directory, const char *name, const char *key,
                          size_t otherwise)
{
    char line[2 * LINE_SIZE];
    snprintf(line, sizeof line, "%s/%s", directory, name);
    FILE *file = fopen(line, "re");
    if (!file)
        return otherwise;
    size_t number = otherwise;
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            char *digits = line + strlen(key);
            char *end = NULL;
            size_t parsed = strtoull(digits, &end, 10);
            if (end != digits)
                number = parsed;
            break;
        }
    fclose(file);
    return number;
}

static size_t room(size_t limit, size_t used) { return limit > used ? limit - used : 0; }

typedef struct {
    const char *marker, *root, *limit, *usage, *reclaimable;
} CgroupLayout;

static const CgroupLayout layouts[] = {
    {"::", "/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "},
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
     "total_inactive_file "},
};

/* The least room in the cgroup at PATH and its ancestors. */
static size_t cgroup_room(const CgroupLayout *layout, const char *path)
{
    char directory[LINE_SIZE];
    snprintf(directory, sizeof directory, "%s%.900s", layout->root, path);
    size_t least = SIZE_MAX;
    while (strlen(directory) >= strlen(layout->root)) {
        size_t limit = read_number(directory, layout->limit, "", SIZE_MAX);
        if (limit < SIZE_MAX / 4) {
            size_t used = room(read_number(directory, layout->usage, "", 0),
                               read_number(directory, "memory.stat", layout->reclaimable, 0));
            least = linden_min(least, room(limit, used));
        }
        *strrchr(directory, '/') = '\0';
    }
    return least;
}

static size_t rlimit_room(int resource, const char *status_key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return SIZE_MAX;
    return room(limit.rlim_cur, read_number("/proc/self", "status", status_key, 0) * 1024);
}

size_t linden_available_memory(void)
{
    size_t least = read_number("/proc", "meminfo", "MemAvailable:", SIZE_MAX / 4096) * 1024;
    least = linden_min(least, rlimit_room(RLIMIT_AS, "VmSize:"));
    least = linden_min(least, rlimit_room(RLIMIT_DATA, "VmData:"));

    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return least;
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++) {
            const char *marker = strstr(line, layouts[i].marker);
            if (marker)
                least =
                    linden_min(least, cgroup_room(&layouts[i], marker + strlen(layouts[i].marker)));
        }
    }
    fclose(groups);
    return least;
}
