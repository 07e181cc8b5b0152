import sys

from seemax.cli import main

sys.exit(main())
