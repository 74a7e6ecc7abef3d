/* Intersects a spline surface with another or with a sphere, by SISL. Its input and output belong to sisl.py. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define SISLNEEDPROTOTYPES
#include <sisl.h>

static double number(void) {
  double value;
  if (scanf("%lf", &value) != 1) exit(2);
  return value;
}

static double *numbers(int count) {
  double *values = malloc(count * sizeof *values);
  for (int k = 0; k < count; k++) values[k] = number();
  return values;
}

static SISLSurf *surface(void) {
  int rows = number(), columns = number(), order_u = number(), order_v = number(), is_rational = number();
  double *knots_u = numbers(rows + order_u), *knots_v = numbers(columns + order_v);
  double *points = numbers(rows * columns * (3 + is_rational));
  return newSurf(rows, columns, order_u, order_v, knots_u, knots_v, points, 1 + is_rational, 3, 1);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void print_point(SISLSurf *on, double *parameters) {
  int left_u = 0, left_v = 0, status;
  double point[3];
  s1424(on, 0, 0, parameters, &left_u, &left_v, point, &status);
  printf(" %.17g %.17g %.17g", point[0], point[1], point[2]);
}

static void print_curve(SISLSurf *on, SISLIntcurve *curve) {
  SISLCurve *traced = curve->pgeom;
  printf("curve");
  for (int end = 0; end < 2; end++) {
    if (traced) {
      int left = 0, status;
      double point[3];
      s1227(traced, 0, traced->et[end ? traced->in : traced->ik - 1], &left, point, &status);
      printf(" %.17g %.17g %.17g", point[0], point[1], point[2]);
    } else {
      print_point(on, curve->epar1 + 2 * end * (curve->ipoint - 1));
    }
  }
  printf("\n");
}

int main(void) {
  double tolerance = number();
  int repeats = number(), is_sphere = number();
  SISLSurf *a = surface(), *b = is_sphere ? NULL : surface();
  double *sphere = is_sphere ? numbers(4) : NULL;
  while (repeats-- > 0) {
    int points = 0, curves = 0, status;
    double *on_a = NULL, *on_b = NULL, start = now();
    SISLIntcurve **found = NULL;
    if (is_sphere) s1852(a, sphere, sphere[3], 3, 0, tolerance, &points, &on_a, &curves, &found, &status);
    else s1859(a, b, 0, tolerance, &points, &on_a, &on_b, &curves, &found, &status);
    /* The same curves as verispline fits: in space, and on both shapes where both are splines. */
    for (int k = 0; k < curves && status >= 0; k++) {
      if (is_sphere) s1315(a, sphere, sphere[3], 3, 0, tolerance, 0, found[k], 1, 0, &status);
      else s1310(a, b, found[k], tolerance, 0, 2, 0, &status);
    }
    if (status < 0) return 1;
    printf("seconds %.9f\n", now() - start);
    if (repeats > 0) continue;
    for (int k = 0; k < curves; k++) print_curve(a, found[k]);
    for (int k = 0; k < points; k++) {
      printf("point");
      print_point(a, on_a + 2 * k);
      printf("\n");
    }
  }
  return 0;
}
