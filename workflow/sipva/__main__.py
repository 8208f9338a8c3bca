import sys

from sipva.cli import main

sys.exit(main())
