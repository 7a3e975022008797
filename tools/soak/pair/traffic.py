"""The signaller, in a process of its own, so that its thinking does not hold up the cables.

It is given the instructor's address and then both daemons', and prints each accepted command's id.
"""

from __future__ import annotations

import os
import sys

from consenso.apps.client.connecting import Target
from consenso.base.files.values import parse_address
from consenso.base.lifetime import first_to_end, run_until_stopped
from consenso.base.logs import quiet_libraries
from consenso.plant.model import load_plant
from soak.pair.clerk import KEY
from soak.processes import PLANT_FILE
from soak.signaller import Signaller


async def work() -> None:
    instructor, first, second = map(parse_address, sys.argv[1:4])
    target = Target(second, "operator", os.environ["CONSENSO_PASSWORD"], others=(first,))
    signaller = Signaller(load_plant(PLANT_FILE), target, instructor, leaves_alone=KEY)

    async def tell() -> None:
        while await signaller.just_accepted.wait():
            signaller.just_accepted.clear()
            while signaller.accepted:
                print(signaller.accepted.pop().id, flush=True)

    await first_to_end(signaller.run(), tell())


if __name__ == "__main__":
    quiet_libraries()
    run_until_stopped(work)
