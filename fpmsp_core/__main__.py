"""`python -m fpmsp_core`."""

from fpmsp_core.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
