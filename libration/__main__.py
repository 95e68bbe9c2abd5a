"""`python -m libration` is the command line."""

from libration.cli import main

raise SystemExit(main())
