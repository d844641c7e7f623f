import sys

from hrv_ui.commands import main

if __name__ == "__main__":
    sys.exit(main())
