// Writes dist/graphiql.html: GraphiQL as one page that loads nothing from the internet.
import { mkdirSync, writeFileSync } from "node:fs";
import { renderGraphiQL } from "@graphql-yoga/render-graphiql";

const defaultQuery = `# Voltlane. Open the schema's documentation with the book on the left.
# If the server needs a key, put { "Authorization": "Bearer KEY" } under Headers.
query LatestCapacities {
  twins(first: 10) {
    nodes {
      id
      name
      revision
      latestCapacity {
        id
        upToDate
        result {
          capacity
          summary
        }
      }
    }
  }
}
`;

const page = renderGraphiQL({ title: "Voltlane GraphiQL", subscriptionsProtocol: "WS", defaultQuery });
mkdirSync(new URL("../dist", import.meta.url), { recursive: true });
writeFileSync(new URL("../dist/graphiql.html", import.meta.url), page.trimStart());
