/* Marching cubes (Lorensen and Cline, 1987), with its table worked out.  On each face of a cube, a
   stroke cuts off each run of solid corners; the strokes join into loops, and a loop is a fan. */
#include "mesh/skin.h"

enum { END = 0xFF };

/* Loops of edges, each ended by END, and then END.  An edge is 3 times its lower corner plus its
 * axis. */
typedef struct {
    uint8_t edges[18];
} Loops;

static unsigned edge_between(unsigned a, unsigned b) { return 3 * (a & b) + (a ^ b) / 2; }

static Loops loops_for(unsigned solid)
{
    uint8_t next[24];
    memset(next, END, sizeof next);
    for (unsigned face = 0; face < 6; face++) {
        unsigned base = face / 3 << face % 3;
        unsigned u = 1U << (face + 2 - face / 3) % 3;
        unsigned v = 1U << (face + 1 + face / 3) % 3;
        const unsigned ring[] = {base, base | u, base | u | v, base | v};
        for (unsigned i = 0; i < 4; i++) {
            if (solid >> ring[i] & 1 || !(solid >> ring[(i + 1) % 4] & 1))
                continue;
            unsigned k = i + 1;
            while (solid >> ring[(k + 1) % 4] & 1)
                k++;
            next[edge_between(ring[i], ring[(i + 1) % 4])] =
                (uint8_t)edge_between(ring[k % 4], ring[(k + 1) % 4]);
        }
    }
    Loops loops;
    memset(&loops, END, sizeof loops);
    size_t count = 0;
    for (unsigned first = 0; first < 24; first++) {
        bool found = next[first] != END;
        for (unsigned edge = first; next[edge] != END;) {
            loops.edges[count++] = (uint8_t)edge;
            edge = next[edge];
            next[loops.edges[count - 1]] = END;
        }
        count += found;
    }
    return loops;
}

typedef struct {
    const LindenSolid *solid;
    LindenFacetReader *read;
    void *data;
    size_t offsets[8];
} Skinner;

static LindenVector crossing(const Skinner *skinner, const int8_t *cube, const size_t at[3],
                             unsigned edge)
{
    unsigned corner = edge / 3;
    double low = cube[skinner->offsets[corner]];
    double high = cube[skinner->offsets[corner | 1U << edge % 3]];
    double place[3];
    for (unsigned k = 0; k < 3; k++)
        place[k] = (double)(at[k] + (corner >> k & 1)) + (k == edge % 3 ? low / (low - high) : 0);
    return linden_times((LindenVector){place[0], place[1], place[2]}, skinner->solid->cell);
}

/* A long loop is fanned from its middle, since one of its chords could lie in the cube's face. */
static size_t fan(const Skinner *skinner, const int8_t *cube, const size_t at[3],
                  const uint8_t *edges, size_t count)
{
    bool centered = count >= 6;
    LindenVector points[12];
    LindenVector middle = {0, 0, 0};
    for (size_t i = 0; i < count && skinner->read; i++) {
        points[i] = crossing(skinner, cube, at, edges[i]);
        middle = linden_along(middle, points[i], 1 / (double)count);
    }
    for (size_t i = !centered; i + !centered < count && skinner->read; i++)
        skinner->read(skinner->data, (const LindenVector[]){centered ? middle : *points, points[i],
                                                            points[(i + 1) % count]});
    return centered ? count : count - 2;
}

uint64_t linden_skin(const LindenSolid *solid, LindenFacetReader *read, void *data)
{
    const size_t *size = solid->size;
    Skinner skinner = {solid, read, data, {0}};
    Loops table[256];
    for (unsigned i = 0; i < 256; i++)
        table[i] = loops_for(i);
    for (size_t i = 0; i < 8; i++)
        skinner.offsets[i] = (i & 1) + (i >> 1 & 1) * size[0] + (i >> 2) * size[0] * size[1];
    uint64_t triangles = 0;
    size_t at[3];
    for (at[2] = 0; at[2] + 1 < size[2]; at[2]++, solid->job->poll(solid->job))
        for (at[1] = 0; at[1] + 1 < size[1]; at[1]++) {
            const int8_t *cube = solid->depths + (at[2] * size[1] + at[1]) * size[0];
            unsigned corners = 0;
            for (at[0] = 0; at[0] + 1 < size[0]; at[0]++, cube++) {
                corners = corners >> 1 & 0x55;
                for (unsigned i = 1; i < 8; i += 2)
                    corners |= (unsigned)(cube[skinner.offsets[i]] > 0) << i;
                for (const uint8_t *edges = table[corners].edges; *edges != END;) {
                    size_t count = (size_t)((const uint8_t *)memchr(edges, END, 13) - edges);
                    triangles += fan(&skinner, cube, at, edges, count);
                    edges += count + 1;
                }
            }
        }
    return triangles;
}
