import type { GraphNode } from '../../../../../shared/inspect/graph.ts';

export interface Branch extends GraphNode {
  readonly children: Branch[];
  /** No link among these pages leads to it. It hangs from the start only to be in the picture. */
  readonly isAdrift: boolean;
}

/** The pages as one tree, whose root is the start. Undefined without pages. */
export function treeOf(nodes: readonly GraphNode[]): Branch | undefined {
  const start = nodes.findIndex(({ parent }) => parent === null);
  const branches = nodes.map(
    (node, at): Branch => ({ ...node, children: [], isAdrift: node.parent === null && at !== start }),
  );
  for (const [at, branch] of branches.entries())
    if (at !== start) branches[branch.parent ?? start]?.children.push(branch);
  return branches[start];
}

export function sizeOf({ children }: Branch): number {
  return children.reduce((size, child) => size + sizeOf(child), 1);
}
