"""One reload reaches both daemons of a hot-standby pair."""

from support.changing import pinned_versions, set_route, watch
from support.etcd import etcd  # noqa: F401
from support.pairs import paired_railway

HOME, SIDING = "Alba/Signals/H1", "Bra/Points/03"


async def test_the_standby_takes_over_the_new_plant(tmp_path, etcd):  # noqa: F811
    before, after = pinned_versions(tmp_path)
    async with paired_railway(tmp_path, after, etcd.endpoints) as pair:
        pair.file.write_text(before, encoding="utf-8")
        old = (await pair.start("a")).ready["fingerprint"]
        await pair.start("b")
        await pair.wait("a", role="active", redundant=True)
        async with pair.scada("a") as active, pair.scada("b") as standby:
            await set_route(active, "Alba/Routes/H1-S1")
            await standby.wait(f"{HOME}/AtStop", False)
            seen = await watch(standby, f"{HOME}/AtStop")
            pair.file.write_text(after, encoding="utf-8")
            assert (await pair.cli("b", "reload"))[1]["code"] == "not-active"
            status, report = await pair.cli("a", "reload")
            assert status == 0, report
            await standby.wait("/Plant/Fingerprint", report["fingerprint"])
            await pair.wait("a", redundant=True)

            await pair.end("a")
            await pair.wait("b", role="active")
            await standby.accepted(f"{SIDING}/ThrowReverse")
            await standby.wait(f"{SIDING}/Position", "Reverse")
            await standby.accepted(f"{SIDING}/ThrowNormal")
            await standby.wait(f"{SIDING}/Position", "Normal")

            # Its own file is the old one, and it follows the active daemon all the same.
            pair.file.write_text(before, encoding="utf-8")
            await pair.start("a")
            await pair.wait("b", redundant=True)
            async with pair.scada("a") as rejoined:
                await rejoined.wait("/Plant/Fingerprint", report["fingerprint"])
                both = "--opcua", pair.daemons["b"].ready["opcua"]
                assert (await pair.cli("a", "reload", *both))[1]["fingerprint"] == old
                await rejoined.wait("/Plant/Fingerprint", old)
            assert {value for _, value in seen} - {None} == {False}
        assert pair.written(f"{HOME}/Proceed")[-1:] == [True]
        assert pair.written(f"{HOME}/Proceed").count(True) == 1
