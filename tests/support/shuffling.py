"""A plant file with the same meaning, and its lines in another order."""

import random

import yaml

_ORDERED = ("sections", "overlaps", "diagram")


def shuffled(text, seed):
    chance = random.Random(seed)

    def shuffle(value, key=None):
        if key in _ORDERED or isinstance(value, str):
            return value
        if isinstance(value, list):
            return chance.sample([shuffle(item) for item in value], len(value))
        return {name: shuffle(value[name], name) for name in chance.sample([*value], len(value))}

    return yaml.safe_dump(shuffle(yaml.load(text, yaml.CBaseLoader)), sort_keys=False)
