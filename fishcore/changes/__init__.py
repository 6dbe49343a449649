"""What has changed between two built sites."""
