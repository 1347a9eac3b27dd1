/* From unknowns to the panels on which they live. */
#include "runtime/bem/trace.h"

#include "runtime/core/memory.h"

#include <string.h>

static const vf_share *shares_of(const vf_trace *trace, long panel) {
  return trace->shares + trace->share_start[panel * trace->shape_count];
}

/* Advances `next[dof]` once for each panel of each unknown, and writes the panels if there is room.
 */
static void sweep_supports(vf_trace *trace, long *next) {
  long *seen_on = vf_scratch_zeroed(trace->dof_count, sizeof *seen_on);
  for (long panel = 0; panel < trace->panel_count; panel++)
    for (const vf_share *share = shares_of(trace, panel); share < shares_of(trace, panel + 1);
         share++) {
      int dof = share->dof - trace->first_dof;
      if (seen_on[dof] > panel)
        continue;
      seen_on[dof] = panel + 1;
      if (trace->support)
        trace->support[next[dof]] = (int)panel;
      next[dof]++;
    }
}

void vf_trace_find_supports(vf_trace *trace, vf_placed_space placed) {
  trace->first_dof = placed.first_dof;
  trace->dof_count = placed.space->dof_count;
  long *start = vf_scratch_zeroed(trace->dof_count + 2L, sizeof *start);
  sweep_supports(trace, start + 2);
  for (int dof = 0; dof < trace->dof_count; dof++)
    start[dof + 2] += start[dof + 1];
  trace->support = vf_scratch(start[trace->dof_count + 1], sizeof *trace->support);
  sweep_supports(trace, start + 1);
  trace->support_start = start;
}

/* Whether the panel has an unknown that comes before `index` in the span. */
static int met_before(const vf_trace *trace, const vf_span *span, long panel, int index) {
  for (const vf_share *share = shares_of(trace, panel); share < shares_of(trace, panel + 1);
       share++)
    if ((unsigned)(span->places[share->dof] - span->begin) < (unsigned)index)
      return 1;
  return 0;
}

/* Where the support of the span's unknown starts, with the end after it; NULL if it has none. */
static const long *support_of(const vf_trace *trace, const vf_span *span, int index) {
  int dof = span->dofs[span->begin + index] - trace->first_dof;
  return dof >= 0 && dof < trace->dof_count ? trace->support_start + dof : NULL;
}

int *vf_trace_panels_of(const vf_trace *trace, const vf_span *span, long *count) {
  long most = 0;
  for (int index = 0; index < span->count; index++) {
    const long *start = support_of(trace, span, index);
    most += start ? start[1] - start[0] : 0;
  }
  int *panels = vf_scratch(most, sizeof *panels);
  *count = 0;
  for (int index = 0; index < span->count; index++) {
    const long *start = support_of(trace, span, index);
    for (long k = start ? start[0] : 0; start && k < start[1]; k++)
      if (!met_before(trace, span, trace->support[k], index))
        panels[(*count)++] = trace->support[k];
  }
  return panels;
}
