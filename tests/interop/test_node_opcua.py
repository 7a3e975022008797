"""node-opcua, which shares no code with our server. If it is missing, these tests fail."""

import json
import os
import subprocess
from pathlib import Path

from consenso.engineering.export.nodeset import write_nodeset
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.plants import ROOT, SHORT
from support.running import PASSWORD, railway, until

SCRIPTS = Path(__file__).with_name("node")


def node(script, argument, home):
    modules = ROOT / ".venv" / "node" / "node_modules"
    variables = {"NODE_PATH": str(modules), "XDG_CONFIG_HOME": str(home), "PASSWORD": PASSWORD}
    return subprocess.Popen(
        ["node", SCRIPTS / script, argument],
        env=os.environ | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


async def test_an_encrypted_session_browses_subscribes_uses_both_keys_and_acknowledges(tmp_path):
    steps = []
    with railway(tmp_path, SHORT, "--secure-opcua") as line:
        with node("scada.js", line.url, tmp_path) as scada:
            for said in scada.stdout:
                if not said.startswith("STEP "):
                    continue
                steps.append(said.split()[1])
                if steps[-1] == "rejected":
                    listed = json.loads(line.cli("cert", "list", "--json").stdout)["certificates"]
                    (theirs,) = [one for one in listed if one["status"] == "rejected"]
                    assert line.cli("cert", "trust", theirs["fingerprint"]).returncode == 0
                else:
                    await line.instruct(fault="jammed", on="A-B/PL")
                print(file=scada.stdin, flush=True)
        assert (scada.returncode, steps) == (0, ["rejected", "closed"])

        def accepted():
            return {e["command"] for e in line.log() if e["event"] == "command accepted"}

        await until(lambda: accepted() >= {"EcsPLL", "T1PLL", "Acknowledge"})
        assert "Traceback" not in line.daemon.log()


def test_it_imports_the_nodeset_and_can_instantiate_our_types(tmp_path):
    plant = parse_plant(SHORT)
    (tmp_path / "plant.xml").write_bytes(write_nodeset(plant, build_logic(plant)))
    with node("nodeset.js", tmp_path / "plant.xml", tmp_path) as importer:
        found = json.loads(importer.stdout.read().splitlines()[-1])
    assert {"State", "Open", "Closed", "SupplyFailure", "Why"} <= set(found["members"])
    assert {"Open", "Closed"} <= set(found["states"])
    assert (found["arguments"][:2], found["isAlarm"]) == (["OnSightOrder", "Reason"], True)
