// Is given one server of a pair, finds the other as Part 4 says, and prints what both offer.
const ua = require("node-opcua-client");

const { VariableIds, ObjectIds } = ua;

async function describe(url) {
  const client = ua.OPCUAClient.create({ connectionStrategy: { maxRetry: 0 } });
  await client.connect(url);
  const session = await client.createSession();
  const read = async (nodeId) => (await session.read({ nodeId, attributeId: ua.AttributeIds.Value })).value.value;
  const { references } = await session.browse(ua.makeNodeId(ObjectIds.Server_ServerRedundancy));
  const member = (name) => references.find(({ browseName }) => browseName.name === name).nodeId;
  const typed = { nodeId: ua.makeNodeId(ObjectIds.Server_ServerRedundancy), referenceTypeId: "HasTypeDefinition", resultMask: 63 };
  const found = {
    type: (await session.browse(typed)).references.map(({ browseName }) => browseName.name),
    support: await read(member("RedundancySupport")),
    uris: await read(member("ServerUriArray")),
    level: await read(ua.makeNodeId(VariableIds.Server_ServiceLevel)),
    position: (await session.read({ nodeId: "ns=2;s=A/Points/01/Position" })).statusCode.name,
    urls: Object.fromEntries((await client.findServers()).map((server) => [server.applicationUri, server.discoveryUrls[0]])),
  };
  await session.close();
  await client.disconnect();
  return found;
}

describe(process.argv[2]).then(async (first) => {
  console.log(JSON.stringify([first, await describe(first.urls[first.uris[1]])]));
});
