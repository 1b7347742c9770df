#include "hilbert.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/driver.h"

/* Entry (i, j) depends on i + j alone, so the product is a convolution with 1, 1/2, 1/3, ... */
struct hilbert {
    int64_t n, length; /* length is a power of two, at least 2 n */
    double *re, *im, *spectrum_re, *spectrum_im;
    double *cosine, *sine; /* entry half + k holds the angle -pi k / half */
};

/* The discrete Fourier transform, left in bit-reversed order. */
static void forward(const hilbert *h, double *re, double *im) {
    for (int64_t half = h->length / 2; half > 0; half /= 2) {
        for (int64_t first = 0; first < h->length; first += 2 * half) {
            for (int64_t k = 0; k < half; k++) {
                const int64_t a = first + k, b = a + half;
                const double c = h->cosine[half + k], s = h->sine[half + k];
                const double u = re[a] - re[b], v = im[a] - im[b];
                re[a] += re[b];
                im[a] += im[b];
                re[b] = u * c - v * s;
                im[b] = u * s + v * c;
            }
        }
    }
}

/* Undoes `forward`, but for a factor of `length`. */
static void backward(const hilbert *h, double *re, double *im) {
    for (int64_t half = 1; half < h->length; half *= 2) {
        for (int64_t first = 0; first < h->length; first += 2 * half) {
            for (int64_t k = 0; k < half; k++) {
                const int64_t a = first + k, b = a + half;
                const double c = h->cosine[half + k], s = h->sine[half + k];
                const double u = re[b] * c + im[b] * s, v = im[b] * c - re[b] * s;
                re[b] = re[a] - u;
                im[b] = im[a] - v;
                re[a] += u;
                im[a] += v;
            }
        }
    }
}

hilbert *hilbert_new(int64_t n) {
    int64_t length = 2;
    while (length < 2 * n) {
        length *= 2;
    }
    hilbert *h = malloc(sizeof *h);
    if (!h) abort();
    double *block = driver_doubles(6 * length);
    *h = (hilbert){.n = n,
                   .length = length,
                   .re = block,
                   .im = block + length,
                   .spectrum_re = block + 2 * length,
                   .spectrum_im = block + 3 * length,
                   .cosine = block + 4 * length,
                   .sine = block + 5 * length};
    for (int64_t half = 1; half < length; half *= 2) {
        for (int64_t k = 0; k < half; k++) {
            const double angle = -DRIVER_PI * (double)k / (double)half;
            h->cosine[half + k] = cos(angle);
            h->sine[half + k] = sin(angle);
        }
    }
    for (int64_t i = 0; i < 2 * n - 1; i++) {
        h->spectrum_re[i] = 1 / ((double)(i + 1) * (double)length);
    }
    forward(h, h->spectrum_re, h->spectrum_im);
    return h;
}

void hilbert_free(hilbert *matrix) {
    if (matrix) {
        free(matrix->re);
        free(matrix);
    }
}

double *hilbert_times(hilbert *h, const double *x) {
    /* x goes through `im`, because it may lie in `re`. */
    memset(h->im, 0, (size_t)h->length * sizeof *h->im);
    for (int64_t i = 0; i < h->n; i++) {
        h->im[i] = x[h->n - 1 - i];
    }
    memcpy(h->re, h->im, (size_t)h->length * sizeof *h->re);
    memset(h->im, 0, (size_t)h->n * sizeof *h->im);
    forward(h, h->re, h->im);
    for (int64_t i = 0; i < h->length; i++) {
        const double u = h->re[i], v = h->im[i];
        h->re[i] = u * h->spectrum_re[i] - v * h->spectrum_im[i];
        h->im[i] = u * h->spectrum_im[i] + v * h->spectrum_re[i];
    }
    backward(h, h->re, h->im);
    return h->re + h->n - 1;
}
