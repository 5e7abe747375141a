"""Error estimates for any classifier of points or curves.

Each function returns an ``xarray.Dataset`` with these variables.

===========================================  ==================  ================================
variable                                     dims                meaning
===========================================  ==================  ================================
``error``                                    split               wrong / (correct + wrong)
``n_correct``, ``n_wrong``, ``n_ignored``    split               ignored outsiders are not wrong
``outsider_share``                           split               NaN for other classifiers
``fit_time``                                 split               seconds
``mean_error``                                                   over all classified test rows
``recall``                                   actual              share of a class that is right
``balanced_error``                                               1 − the mean of ``recall``
``std_error``                                                    deviation of ``error``
``mean_fit_time``, ``std_fit_time``
``confusion``                                actual, predicted   counts over all splits
``prediction``                               case                with ``row`` and ``in_split``
===========================================  ==================  ================================
"""

from fdepth.evaluation._estimates import cross_validation_error, holdout_error, random_split_error

__all__ = ["cross_validation_error", "holdout_error", "random_split_error"]
