import sys

from hrv_ui._cli import main

if __name__ == "__main__":
    sys.exit(main())
