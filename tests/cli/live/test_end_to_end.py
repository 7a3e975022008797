import asyncio
import contextlib

from consenso.apps.demo.broker import embedded_broker
from support.plants import SHORT
from support.running import Heard, Scada, fetch, free_address, mqtt_listener, railway, until

CROSSING = "A-B/Crossings/PL"
ECS, T1 = "A/Keys/EcsPLL-toB", "A/Keys/T1PLL-toB"
NIMBLE = {"length": "40", "acceleration": "8", "braking": "8"}


async def test_a_jammed_barrier_ecs_pll_and_t1_pll(tmp_path):
    broker = free_address()
    async with contextlib.AsyncExitStack() as stack:
        await stack.enter_async_context(embedded_broker(broker))
        mqtt = await stack.enter_async_context(mqtt_listener(broker))
        started = railway(tmp_path, SHORT, "--mqtt", broker, "--metrics", "127.0.0.1:0")
        line = await asyncio.to_thread(stack.enter_context, started)
        scada = await stack.enter_async_context(Scada(line.url))
        alarm = Heard()
        subscription = await scada.create_subscription(50, alarm)
        await subscription.subscribe_data_change(
            scada.node(f"{CROSSING}/ClosingFailed/ActiveState/Id")
        )

        async def trains():
            return {one["id"]: one for one in (await line.instruct())["trains"]}

        def events(**fields):
            sent = (payload for topic, payload in mqtt if topic == "consenso/short/events")
            return [event for event in sent if fields.items() <= event.items()]

        # The barrier jams open. Its alarm goes out both ways, and the signal stays at stop.
        await scada.wait(f"{CROSSING}/State", "Open")
        await line.instruct(fault="jammed", on="A-B/PL")
        await line.instruct(train="R1", at="A/S1", **NIMBLE)
        await line.instruct(train="R2", at="A/S2", **NIMBLE)
        await scada.accepted("A/Routes/S1-toB/SetRoute")
        await until(lambda: alarm == [False, True], "the alarm on OPC UA")
        await until(lambda: events(alarm="ClosingFailed", active=True, element=CROSSING))
        assert dict(mqtt)["consenso/short/A-B/crossings/PL"]["alarms"]["ClosingFailed"] is True
        assert await scada.value("A/Signals/S1/AtStop") is True
        assert await scada.value("A/Signals/S1/Reason") == "A-B/PL is not detected closed [PLA-2]"
        assert (await trains())["R1"]["sections"] == ["A/Sections/I"]

        # Ecs PLL needs its seal broken and its declaration, and then lets one train go.
        assert (await scada.command(f"{ECS}/EcsPLL", True, "jammed", ""))[:2] == [False, "GEN-6"]
        await scada.accepted(f"{ECS}/Unseal")
        assert (await scada.command(f"{ECS}/EcsPLL", False, "jammed", ""))[:2] == [False, "PLA-8"]
        await line.instruct(order="on_sight", to="R1")
        await scada.accepted(f"{ECS}/EcsPLL", True, "barrier jammed", "")
        assert await scada.value("A/Signals/S1/AtStop") is False
        await scada.wait("A-B/Sections/L2/Occupied", True)
        assert await scada.value(f"{ECS}/Active") is False
        await scada.accepted("B/Routes/H-I/SetRoute")
        await scada.wait("A-B/Blocks/1/Clear", True)

        # The second train has a clear line and its route, and no signal.
        await scada.wait(f"{CROSSING}/State", "Open")
        await scada.accepted("A/Routes/S2-toB/SetRoute")
        await scada.wait("A/Signals/S2/Reason", "A-B/PL is not detected closed [PLA-2]")
        assert await scada.value("A/Signals/S2/AtStop") is True
        assert (await trains())["R2"]["sections"] == ["A/Sections/II"]
        assert await scada.value(f"{ECS}/Uses") == 1

        # The barrier is mended, but its detectors miss the train, so it sticks closed.
        await line.instruct(fault="detector_dead", on="A-B/PL")
        await line.instruct(mend="jammed", on="A-B/PL")
        await line.instruct(order="withdraw", to="R1")
        await scada.wait("A-B/Sections/L2/Occupied", True)
        await scada.wait("A-B/Sections/L1/Occupied", False)
        await scada.wait("A/Routes/S2-toB/State", "Free")
        await scada.wait(f"{CROSSING}/ProlongedClosure", True)

        # T1 PLL is refused while that train waits on the line, and works once it has gone.
        await asyncio.sleep(1)  # for L1 to settle
        await scada.accepted(f"{T1}/Unseal")
        refusal = await scada.command(f"{T1}/T1PLL", True, "stuck closed", "")
        assert refusal == [False, "PLA-9", "A-B/L2", "A-B/L2 shows a train on the line"]
        await line.instruct(order="pass_signal", to="R2")
        await scada.wait("A-B/Blocks/1/Clear", True)
        await asyncio.sleep(2)
        assert await scada.value(f"{CROSSING}/State") == "Closed"
        await scada.accepted(f"{T1}/T1PLL", True, "stuck closed", "")
        await scada.wait(f"{CROSSING}/Open", True)
        await scada.wait(f"{CROSSING}/ProlongedClosure", False)

        assert (await line.instruct())["hazards"] == []
        (use,) = events(command="EcsPLL", accepted=True)
        assert (use["user"], use["arguments"]["Reason"]) == ("operator", "barrier jammed")
        logged = [one["command"] for one in line.log() if one["event"] == "command accepted"]
        assert (logged.count("EcsPLL"), logged.count("T1PLL")) == (1, 1)

        # The figures tell the same story on every protocol.
        assert await scada.value(f"{CROSSING}/Closures") == 3, "at the start, and for each train"
        assert await scada.value(f"{CROSSING}/SecondsClosed") > 20
        rising = await scada.value(f"{CROSSING}/OpeningSeconds")
        assert 1 < rising < 30
        state = "consenso/short/A-B/crossings/PL"
        await until(lambda: dict(mqtt)[state]["figures"]["OpeningSeconds"] == rising)
        assert "ClosingFailed" in dict(mqtt)[state]["unacknowledged"]
        _, page = fetch(f"{line.daemon.ready['metrics']}/metrics")
        assert f'consenso_crossing_opening_seconds{{crossing="A-B/PL"}} {rising}\n' in page
        assert 'consenso_key_uses_total{key="A/EcsPLL-toB"} 1.0\n' in page
