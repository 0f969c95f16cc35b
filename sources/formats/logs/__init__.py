"""`format: access-log`: the logs of web servers, load balancers and CDNs. See docs/logs.md."""
