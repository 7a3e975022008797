"""A plant's program as a value: everything that runs it needs nothing else."""

from consenso.kernel.image.contents import Image, ImageError
from consenso.kernel.image.site import Site, SiteLine

__all__ = ["Image", "ImageError", "Site", "SiteLine"]
