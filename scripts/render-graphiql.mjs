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

/** GraphiQL sends its Headers pane only over HTTP. This runs in the page, and hands the pane to the WebSocket too. */
const connectionParams = () => JSON.parse(globalThis.localStorage.getItem("graphiql:headers") || "{}");

// The options are written into the page as JSON, so a function has to take the place of a marker.
const marker = "voltlane:connectionParams";
const options = { title: "Voltlane GraphiQL", subscriptionsProtocol: "WS", defaultQuery, connectionParams: marker };
const page = renderGraphiQL(options).replace(JSON.stringify(marker), () => String(connectionParams));
mkdirSync(new URL("../dist", import.meta.url), { recursive: true });
writeFileSync(new URL("../dist/graphiql.html", import.meta.url), page.trimStart());
