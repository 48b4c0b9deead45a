"""What every part needs: errors, languages, formatting, options and folders."""
