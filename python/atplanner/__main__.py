from atplanner.cli import main

raise SystemExit(main())
