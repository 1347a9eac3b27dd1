/* The store of a graph's nodes, in which equal nodes are one, and its leaves. */
#include "compiler/form/node.h"

#include <stdint.h>
#include <string.h>

struct vfc_graph {
  vfl_context *context;
  int count;
  vfc_node **nodes;
  int bucket_count; /* a power of two, at least twice `count` */
  int *buckets;     /* a node's number plus one, or 0 */
};

enum { FIRST_BUCKETS = 64, KEY_SIZE = 18 };

vfc_graph *vfc_graph_new(vfl_context *context) {
  vfc_graph *graph = VFL_NEW(context, vfc_graph);
  graph->context = context;
  graph->bucket_count = FIRST_BUCKETS;
  graph->buckets = vfl_allocate(context, FIRST_BUCKETS, sizeof(int));
  return graph;
}

vfl_context *vfc_graph_context(const vfc_graph *graph) { return graph->context; }

int vfc_graph_size(const vfc_graph *graph) { return graph->count; }

const vfc_node *vfc_graph_node(const vfc_graph *graph, vfc_scalar node) {
  return graph->nodes[node];
}

/* All that tells nodes apart, except their text. */
typedef struct key {
  int64_t words[KEY_SIZE];
} key;

static key key_of(const vfc_node *node) {
  const vf_input *input = &node->input;
  const vfc_argument *argument = &node->argument;
  key result = {{0, node->kind, node->rate, node->operands[0], node->operands[1], node->operands[2],
                 node->operation, node->index, input->kind, input->side, input->slot,
                 input->component, input->derivative, input->imaginary, argument->is_trial,
                 argument->component, argument->derivative, argument->side}};
  memcpy(result.words, &node->value, sizeof node->value);
  return result;
}

static uint64_t mixed(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
  return hash ^ (hash >> 32);
}

/* The bucket that holds this node, or the empty one where it belongs. */
static int *bucket_of(const vfc_graph *graph, const vfc_node *node) {
  key wanted = key_of(node);
  uint64_t hash = 0;
  for (int i = 0; i < KEY_SIZE; i++)
    hash = mixed(hash, (uint64_t)wanted.words[i]);
  for (const char *c = node->text; c && *c; c++)
    hash = mixed(hash, (unsigned char)*c);
  for (;; hash++) {
    int *bucket = &graph->buckets[hash & (uint64_t)(graph->bucket_count - 1)];
    if (!*bucket)
      return bucket;
    const vfc_node *held = graph->nodes[*bucket - 1];
    key found = key_of(held);
    if (memcmp(&wanted, &found, sizeof wanted) == 0 &&
        (!node->text || strcmp(node->text, held->text) == 0))
      return bucket;
  }
}

static void grow_buckets(vfc_graph *graph) {
  graph->bucket_count *= 4;
  graph->buckets = vfl_allocate(graph->context, (size_t)graph->bucket_count, sizeof(int));
  for (int i = 0; i < graph->count; i++)
    *bucket_of(graph, graph->nodes[i]) = i + 1;
}

vfc_scalar vfc_graph_intern(vfc_graph *graph, vfc_node node) {
  for (int i = 0; i < node.operand_count; i++)
    if (graph->nodes[node.operands[i]]->rate > node.rate)
      node.rate = graph->nodes[node.operands[i]]->rate;
  int *bucket = bucket_of(graph, &node);
  if (*bucket)
    return *bucket - 1;
  vfc_node *kept = VFL_NEW(graph->context, vfc_node);
  *kept = node;
  VFL_APPEND(graph->context, graph->nodes, graph->count, kept);
  *bucket = graph->count;
  if (2 * graph->count > graph->bucket_count)
    grow_buckets(graph);
  return graph->count - 1;
}

vfc_scalar vfc_graph_constant(vfc_graph *graph, double value) {
  /* There is one zero, so that a zero can be told by its node. */
  return vfc_graph_intern(graph,
                          (vfc_node){.kind = VFC_NODE_CONSTANT, .value = value == 0 ? 0 : value});
}

vfc_scalar vfc_graph_uniform(vfc_graph *graph, int index) {
  return vfc_graph_intern(graph, (vfc_node){.kind = VFC_NODE_UNIFORM, .index = index});
}

vfc_scalar vfc_graph_input(vfc_graph *graph, vf_input input) {
  int of_cell = input.kind >= VF_INPUT_LABEL && input.kind <= VF_INPUT_OUTER_FACET;
  vfc_rate rate = of_cell ? VFC_RATE_CELL : VFC_RATE_POINT;
  return vfc_graph_intern(graph, (vfc_node){.kind = VFC_NODE_INPUT, .rate = rate, .input = input});
}

vfc_scalar vfc_graph_argument(vfc_graph *graph, vfc_argument argument) {
  return vfc_graph_intern(
      graph, (vfc_node){.kind = VFC_NODE_ARGUMENT, .rate = VFC_RATE_POINT, .argument = argument});
}

vfc_scalar vfc_graph_symbol(vfc_graph *graph, const char *text, vfc_rate rate) {
  return vfc_graph_intern(graph, (vfc_node){.kind = VFC_NODE_SYMBOL, .rate = rate, .text = text});
}

int vfc_graph_is_constant(const vfc_graph *graph, vfc_scalar node, double *value) {
  if (graph->nodes[node]->kind != VFC_NODE_CONSTANT)
    return 0;
  if (value)
    *value = graph->nodes[node]->value;
  return 1;
}
