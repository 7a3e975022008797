"""The image: a plant's program as a value, so that whatever runs it needs nothing else.

An image is data, never code. From the outside in:

- container.py is the file: a header with the format and the sizes, the packed body, a checksum.
- layout.py is the body: a few typed records, with the bulk in columns of integers (columns.py).
- writing.py turns a built program into those records. The controller never imports it.
- reading.py turns them back, with stored_program.py and stored_declarations.py. They check every
  number as they go, so that the channels and the field code can trust what they are given.
- fingerprint.py hashes the vital part, so that a proof, a journal and a daemon can be matched.

The rungs are stored in the very tables that the channels run. Rungs, guards and causes become
objects only when they are asked for (see kernel/numbered.py), which the controller seldom does.
"""

from consenso.kernel.image.contents import Image, ImageError, ImageLabel
from consenso.kernel.image.fingerprint import fingerprint_of
from consenso.kernel.image.reading import read_image, read_label
from consenso.kernel.image.site import Site, SiteLine

__all__ = [
    "Image",
    "ImageError",
    "ImageLabel",
    "Site",
    "SiteLine",
    "fingerprint_of",
    "read_image",
    "read_label",
]
