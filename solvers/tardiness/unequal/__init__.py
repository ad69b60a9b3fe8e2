"""What ``exact`` does where the jobs differ in length."""
