import sys

from consenso.cli.main import main

sys.exit(main())
