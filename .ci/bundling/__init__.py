"""What build.spec needs: choosing the bundle's contents, auditing their licences, and branding it."""
