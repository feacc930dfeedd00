/* Primitives and meshes as Scheme data. */
#ifndef LINDEN_GUILE_SCENE_H
#define LINDEN_GUILE_SCENE_H

void linden_init_scenes(void);

#endif
