// Looking ahead at what an operation asks for.
import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";

type Fragments = GraphQLResolveInfo["fragments"];

function fieldsIn(set: SelectionSetNode | undefined, fragments: Fragments): FieldNode[] {
  return (set?.selections ?? []).flatMap((node) => {
    if (node.kind === Kind.FIELD) return node;
    return fieldsIn((node.kind === Kind.INLINE_FRAGMENT ? node : fragments[node.name.value]).selectionSet, fragments);
  });
}

type Selection = Pick<GraphQLResolveInfo, "fieldNodes" | "fragments">;

/** The names of the fields asked for directly below this one. */
export function selectedNames({ fieldNodes, fragments }: Selection): Set<string> {
  return new Set(fieldNodes.flatMap((node) => fieldsIn(node.selectionSet, fragments)).map(({ name }) => name.value));
}

const counts = new WeakMap<FieldNode, number>();

/** How many fields are asked for below this one, at any depth. */
export function selectedCount({ fieldNodes, fragments }: Selection): number {
  return fieldNodes.reduce((sum, node) => {
    let count = counts.get(node);
    if (count === undefined) {
      const children = fieldsIn(node.selectionSet, fragments);
      counts.set(node, (count = children.length + selectedCount({ fieldNodes: children, fragments })));
    }
    return sum + count;
  }, 0);
}
