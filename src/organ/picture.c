#include "organ/picture.h"

void linden_picture_mean(const LindenPicture *picture, double left, double bottom, double right,
                         double top, float mean[4])
{
    double width = (double)picture->width;
    double height = (double)picture->height;
    const double box[] = {left * width, (1 - top) * height, right * width, (1 - bottom) * height};
    double sums[4] = {0};
    for (size_t y = (size_t)linden_clamp(box[1], 0, height);
         (double)y < linden_lesser(box[3], height); y++)
        for (size_t x = (size_t)linden_clamp(box[0], 0, width);
             (double)x < linden_lesser(box[2], width); x++) {
            const uint8_t *pixel = picture->pixels + 4 * (y * picture->width + x);
            double weight =
                (linden_lesser((double)x + 1, box[2]) - linden_greater((double)x, box[0])) *
                (linden_lesser((double)y + 1, box[3]) - linden_greater((double)y, box[1])) *
                pixel[3];
            for (size_t c = 0; c < 4; c++)
                sums[c] += weight * (c < 3 ? pixel[c] : 1);
        }
    for (size_t c = 0; c < 3; c++)
        mean[c] = sums[3] > 0 ? (float)(sums[c] / sums[3]) : 0;
    mean[3] = (float)(sums[3] / ((box[2] - box[0]) * (box[3] - box[1])));
}

bool linden_has_clear_parts(const LindenPicture *picture)
{
    for (size_t i = 0; i < picture->width * picture->height; i++)
        if (picture->pixels[4 * i + 3] < 128)
            return true;
    return false;
}

void linden_make_mask(LindenPicture *picture)
{
    if (linden_has_clear_parts(picture))
        return;
    for (uint8_t *at = picture->pixels; at < picture->pixels + 4 * picture->width * picture->height;
         at += 4)
        at[3] = (uint8_t)((at[0] + at[1] + at[2]) / 3);
}
