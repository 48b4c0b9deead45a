"""Compiled pricing over ng-routes, which relax the real ones."""
