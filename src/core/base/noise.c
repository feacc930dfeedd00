#include "core/base/noise.h"

#include "core/base/random.h"

float linden_noise(LindenVector point, const uint32_t periods[2])
{
    const double parts[] = {point.x, point.y, point.z};
    uint64_t cells[3][2];
    float shares[3];
    for (size_t k = 0; k < 3; k++) {
        double whole = floor(linden_clamp(parts[k], -1e9, 1e9));
        float t = (float)linden_clamp(parts[k] - whole, 0, 1);
        shares[k] = t * t * (3 - 2 * t);
        int32_t period = k < 2 ? (int32_t)periods[k] : 1 << 30;
        int32_t cell = (int32_t)whole % period;
        cell += cell < 0 ? period : 0;
        cells[k][0] = (uint64_t)cell << 20 * k;
        cells[k][1] = (uint64_t)(cell + 1 < period ? cell + 1 : 0) << 20 * k;
    }
    float sum = 0;
    for (unsigned corner = 0; corner < (shares[2] > 0 ? 8U : 4U); corner++) {
        float weight = 1;
        uint64_t key = 1;
        for (unsigned k = 0; k < 3; k++) {
            weight *= corner >> k & 1 ? shares[k] : 1 - shares[k];
            key += cells[k][corner >> k & 1];
        }
        sum += weight * (float)(int32_t)(linden_mix(key) >> 40);
    }
    return sum * 0x1p-23F - 1;
}
