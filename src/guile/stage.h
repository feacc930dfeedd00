/* A stage is a figure that is kept, with its light, to be drawn again and again.  It lasts for one
   call, inside which Scheme asks for the pictures. */
#ifndef LINDEN_STAGE_H
#define LINDEN_STAGE_H

void linden_init_stages(void);

#endif
