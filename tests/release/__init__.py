"""What release 4d564ea promised, held against today's code. See README.md."""
