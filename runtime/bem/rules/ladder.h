/* Rules of rising degree on a simplex, each with the cases that it is accurate enough for. */
#ifndef VF_BEM_RULES_LADDER_H
#define VF_BEM_RULES_LADDER_H

enum { VF_MOST_RUNGS = 16, VF_MOST_RUNG_POINTS = 444 };

/* What is known of an integrand: a kernel times polynomials. */
typedef struct vf_accuracy {
  double tolerance;
  double wavenumber; /* how fast the kernel varies, apart from its singularity */
  int derivatives;   /* 0 for a kernel as singular as a Green's function, 1 for its gradient */
  int is_rational;   /* the singularity is a power of 1/r, and nothing else depends on the place */
  double curvature;  /* of the cells, which acts like a wave in every direction */
} vf_accuracy;

/* The arrays go on to a whole number of quads, with copies of the last point that weigh nothing. */
typedef struct vf_rung {
  int degree, count;
  long padded;
  double *coordinates; /* [3][padded], barycentric */
  double *weights;     /* they sum to 1 */
  double least_ratio;  /* of the singularity's distance from the centroid, to the radius */
  double most_radius;  /* for the wavenumber */
} vf_rung;

typedef struct vf_ladder {
  int count;
  vf_rung rungs[VF_MOST_RUNGS];
} vf_ladder;

/* The ladder for polynomials of `degree` on simplices of dimension `dim`, up to `radius` in size.
 * The cleanup stack owns its arrays. */
void vf_ladder_build(vf_ladder *ladder, const vf_accuracy *accuracy, int dim, int degree,
                     double radius);

/* The lowest rung for a simplex at `distance` from the singularity; the count if it is too near. */
static inline int vf_ladder_choose(const vf_ladder *ladder, double radius, double distance) {
  int rung = 0;
  while (rung < ladder->count && (distance < radius * ladder->rungs[rung].least_ratio ||
                                  radius > ladder->rungs[rung].most_radius))
    rung++;
  return rung;
}

/* The degree of polynomial that follows the kernel's oscillation over a ball of `radius`. */
int vf_wave_degree(const vf_accuracy *accuracy, double radius);

/* The largest wavenumber for which `degree` is enough. */
double vf_wave_resolved(double tolerance, int degree, double radius);

#endif
