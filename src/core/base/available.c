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

/* UNIFIED says whether DIRECTORY is in the layout of version 2. */
typedef size_t Measure(const char *directory, bool unified);

static size_t room_in(const char *directory, const char *limit_name, const char *usage_name,
                      const char *reclaimable)
{
    size_t limit = read_number(directory, limit_name, "", SIZE_MAX);
    if (limit >= SIZE_MAX / 4)
        return SIZE_MAX;
    return room(limit, room(read_number(directory, usage_name, "", 0),
                            read_number(directory, "memory.stat", reclaimable, 0)));
}

static size_t memory_in(const char *directory, bool unified)
{
    return unified ? room_in(directory, "memory.max", "memory.current", "inactive_file ")
                   : room_in(directory, "memory.limit_in_bytes", "memory.usage_in_bytes",
                             "total_inactive_file ");
}

static size_t processors_in(const char *directory, bool unified)
{
    size_t quota = read_number(directory, unified ? "cpu.max" : "cpu.cfs_quota_us", "", SIZE_MAX);
    if (quota >= SIZE_MAX / 4)
        return SIZE_MAX;
    char key[32];
    snprintf(key, sizeof key, "%zu ", quota);
    size_t period = unified ? read_number(directory, "cpu.max", key, 0)
                            : read_number(directory, "cpu.cfs_period_us", "", 0);
    return period ? linden_max((quota + period - 1) / period, 1) : SIZE_MAX;
}

/* Whether NAME is one of NAMES, which have commas between them. */
static bool is_listed(const char *name, const char *names)
{
    for (size_t length = 0; *names; names += length + (names[length] == ',')) {
        length = strcspn(names, ",");
        if (length == strlen(name) && strncmp(names, name, length) == 0)
            return true;
    }
    return false;
}

/* The least MEASURE of this process's cgroups for CONTROLLER and of their ancestors, in either
   version's layout under ROOT. */
static size_t least_in_cgroups(const char *root, const char *controller, Measure *measure)
{
    char line[LINE_SIZE];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    size_t least = SIZE_MAX;
    while (groups && fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *path = controllers ? strchr(++controllers, ':') : NULL;
        if (!path)
            continue;
        *path++ = '\0';
        if (*controllers && !is_listed(controller, controllers))
            continue;
        char directory[LINE_SIZE];
        int top = snprintf(directory, sizeof directory, "%.300s/sys/fs/cgroup%s%.60s", root,
                           *controllers ? "/" : "", controllers);
        snprintf(directory + top, sizeof directory - (size_t)top, "%.600s",
                 strcmp(path, "/") == 0 ? "" : path);
        for (; strlen(directory) >= (size_t)top; *strrchr(directory, '/') = '\0')
            least = linden_min(least, measure(directory, !*controllers));
    }
    if (groups)
        fclose(groups);
    return least;
}

size_t linden_processor_quota(const char *root)
{
    return least_in_cgroups(root, "cpu", processors_in);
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
    return linden_min(least, least_in_cgroups("", "memory", memory_in));
}
