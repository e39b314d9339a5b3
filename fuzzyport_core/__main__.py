from fuzzyport_core.cli import main

raise SystemExit(main())
