// Loads a NodeSet2 file into node-opcua, makes an object of our type, and says what it found.
const { AddressSpace } = require("node-opcua-address-space");
const { generateAddressSpace } = require("node-opcua-address-space/nodeJS");
const { nodesets } = require("node-opcua-nodesets");

async function main(file) {
  const space = AddressSpace.create();
  const own = space.registerNamespace("urn:importer");
  await generateAddressSpace(space, [nodesets.standard, file]);
  const find = (path) => space.findNode(`ns=2;s=${path}`);
  const copy = find("/Types/CrossingType").instantiate({ browseName: "Copy", namespace: own });
  const alarm = find("A-B/Crossings/PL/SupplyFailure");
  const found = {
    members: copy.getComponents().map((member) => member.browseName.name),
    states: Object.keys(find("A-B/Crossings/PL/State").dataTypeObj._getEnumerationInfo().nameIndex),
    arguments: find("A/Keys/EcsPLL-toB/EcsPLL").getInputArguments().map((argument) => argument.name),
    isAlarm: alarm.typeDefinitionObj.isSubtypeOf(space.findObjectType("AlarmConditionType")),
  };
  console.log(JSON.stringify(found));
  space.dispose();
}

main(process.argv[2]);
