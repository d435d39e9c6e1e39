"""Work that is too slow for a request.

The `Job` row is the whole truth: the broker only carries "there is work" to the workers. So a
message that is lost is sent again by the sweeper, and one delivered twice finds nothing to claim.
"""
