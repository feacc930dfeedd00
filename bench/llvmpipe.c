/* usage: llvmpipe FILE.ply SIDE
   Draws a mesh that Linden wrote, lit but with no shadows, through OSMesa.  Prints its triangles
   and the seconds that one frame takes, once the first has compiled the shaders. */
#include <GL/osmesa.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
    float position[3], normal[3], place[2];
    uint8_t color[4];
} Vertex;

typedef struct {
    Vertex *vertices;
    uint32_t *indices;
    size_t vertex_count, triangles;
} Mesh;

static void need(int success, const char *what)
{
    if (!success) {
        fprintf(stderr, "llvmpipe: cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static Mesh read_mesh(const char *name)
{
    FILE *file = fopen(name, "rb");
    need(file != NULL, "open the mesh");
    Mesh mesh = {0};
    for (char line[200]; fgets(line, sizeof line, file) && strcmp(line, "end_header\n") != 0;)
        if (strncmp(line, "element ", 8) == 0)
            *(line[8] == 'v' ? &mesh.vertex_count : &mesh.triangles) =
                strtoul(strrchr(line, ' '), NULL, 10);
    need(mesh.vertex_count && mesh.triangles, "find a mesh");
    mesh.vertices = calloc(mesh.vertex_count, sizeof(Vertex));
    mesh.indices = calloc(mesh.triangles, 3 * sizeof(uint32_t));
    need(mesh.vertices && mesh.indices, "hold the mesh");
    need(fread(mesh.vertices, sizeof(Vertex), mesh.vertex_count, file) == mesh.vertex_count,
         "read the vertices");
    for (size_t i = 0; i < mesh.triangles; i++)
        need(getc(file) == 3 && fread(mesh.indices + 3 * i, sizeof(uint32_t), 3, file) == 3,
             "read the faces");
    fclose(file);
    return mesh;
}

static void set_scene(const Mesh *mesh)
{
    double height = 0;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        height = fmax(height, mesh->vertices[i].position[1]);
    glOrtho(-0.6 * height, 0.6 * height, -0.1 * height, 1.1 * height, -height, height);
    static const GLenum features[] = {GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL};
    for (size_t i = 0; i < sizeof features / sizeof *features; i++)
        glEnable(features[i]);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glVertexPointer(3, GL_FLOAT, sizeof(Vertex), mesh->vertices->position);
    glNormalPointer(GL_FLOAT, sizeof(Vertex), mesh->vertices->normal);
    glColorPointer(4, GL_UNSIGNED_BYTE, sizeof(Vertex), mesh->vertices->color);
}

static double time_frame(const Mesh *mesh)
{
    struct timespec times[2];
    timespec_get(&times[0], TIME_UTC);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * mesh->triangles), GL_UNSIGNED_INT, mesh->indices);
    glFinish();
    timespec_get(&times[1], TIME_UTC);
    return (double)(times[1].tv_sec - times[0].tv_sec) +
           1e-9 * (double)(times[1].tv_nsec - times[0].tv_nsec);
}

int main(int argc, char **argv)
{
    need(argc == 3, "run without a file and a size");
    Mesh mesh = read_mesh(argv[1]);
    GLsizei side = (GLsizei)strtol(argv[2], NULL, 10);
    uint32_t *pixels = calloc((size_t)side * (size_t)side, sizeof *pixels);
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, NULL);
    need(context && OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, side, side),
         "start OSMesa");
    set_scene(&mesh);
    time_frame(&mesh);
    double seconds = time_frame(&mesh);
    size_t covered = 0;
    for (size_t i = 0; i < (size_t)side * (size_t)side; i++)
        covered += pixels[i] != 0;
    need(covered > (size_t)side, "see the mesh");
    printf("%zu %f\n", mesh.triangles, seconds);
    OSMesaDestroyContext(context);
    free(pixels);
    free(mesh.vertices);
    free(mesh.indices);
    return 0;
}
