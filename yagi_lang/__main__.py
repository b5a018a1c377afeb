import sys

from yagi_lang.cli.main import main

sys.exit(main())
