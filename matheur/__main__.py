from matheur.cli import main

raise SystemExit(main())
