"""A reload at 600 routes, with every limit at its default. It is slow, so it runs only by name."""

import asyncio
import time

from pymodbus.client import AsyncModbusTcpClient

from consenso_bench.large_station import generate_large_station
from support.changing import assert_no_trouble, reload_to, set_route, watch
from support.plants import edit
from support.recorded import entries
from support.running import Scada, railway


async def longest_silence(address, silences):
    """The Modbus server shares the scan's loop, so it answers late whenever the scan is held up."""
    async with AsyncModbusTcpClient(address.host, port=address.port, timeout=30) as modbus:
        while True:
            asked = time.monotonic()
            await modbus.read_discrete_inputs(0)
            silences.append(time.monotonic() - asked)
            await asyncio.sleep(0.005)


async def test_no_output_drops_while_the_largest_station_is_reloaded(tmp_path):
    text = generate_large_station()
    disabled = "    routes:\n      HE3-WT20: {disabled: yes, reason: works}\n    signals:\n"
    with railway(tmp_path, text) as line:
        async with Scada(line.url) as scada:
            await set_route(scada, "Centrale/Routes/HW0-ET1")
            await scada.wait("Centrale/Signals/HW0/AtStop", False)
            seen, silences = await watch(scada, "Centrale/Signals/HW0/AtStop"), []
            probing = asyncio.create_task(longest_silence(line.modbus, silences))
            began = time.time()
            report = await reload_to(line, edit(text, "    signals:\n", disabled))
            took = time.time() - began
            assert report["removed"] == ["Centrale/Routes/HE3-WT20"], report
            await scada.wait("/Plant/Fingerprint", report["fingerprint"])
            await scada.accepted("Centrale/Points/E3f3/ThrowReverse")
            await scada.wait("Centrale/Points/E3f3/Position", "Reverse")
            probing.cancel()
        print(f"the reload took {took:.1f} s, and held the scan up for {max(silences):.3f} s")
        assert len(seen) == 1
        moved = {entry.element for entry in entries(line.state, since=began, types=["output"])}
        assert moved == {"Centrale/Points/E3f3"}
        assert_no_trouble(line)
