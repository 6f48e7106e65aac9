import os
import sys

# `python -m` puts the current folder first, where a panel.py would stand in for Panel.
if not sys.flags.safe_path and sys.path[0] == os.getcwd():
    del sys.path[0]

from growthlab.cli import main

raise SystemExit(main())
