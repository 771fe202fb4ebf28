import sys

from gtpspec.cli import main

sys.exit(main())
