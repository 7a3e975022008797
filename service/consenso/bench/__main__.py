import sys

from consenso_bench.__main__ import main

sys.exit(main())
