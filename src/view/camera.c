#include "view/camera.h"

#include <cglm/cam.h>
#include <cglm/util.h>

LindenFrame linden_view_axes(double azimuth, double elevation)
{
    float round = glm_rad((float)fmod(azimuth, 360));
    float up = glm_rad((float)elevation);
    vec3 eye = {sinf(round) * cosf(up), sinf(up), cosf(round) * cosf(up)};
    vec3 above = {-sinf(round) * sinf(up), cosf(up), -cosf(round) * sinf(up)};
    mat4 view;
    glm_lookat(eye, (vec3){0, 0, 0}, above, view);
    /* The rows are made orthonormal again in double precision. */
    LindenVector z = linden_unit((LindenVector){view[0][2], view[1][2], view[2][2]});
    LindenVector x =
        linden_unit(linden_cross((LindenVector){view[0][1], view[1][1], view[2][1]}, z));
    return (LindenFrame){x, linden_cross(z, x), z};
}
