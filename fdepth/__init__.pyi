from . import datasets as datasets
from . import evaluation as evaluation
from . import io as io
from . import plot as plot
from .classification._affine_knn import AffineKNNClassifier as AffineKNNClassifier
from .classification._ddalpha import DDAlphaClassifier as DDAlphaClassifier
from .classification._depth_knn import DepthKNNClassifier as DepthKNNClassifier
from .classification._discriminant import DiscriminantClassifier as DiscriminantClassifier
from .classification._mahalanobis import MahalanobisClassifier as MahalanobisClassifier
from .classification._random import RandomClassifier as RandomClassifier
from .depth._asymmetric_projection import AsymmetricProjectionDepth as AsymmetricProjectionDepth
from .depth._beta_skeleton import BetaSkeletonDepth as BetaSkeletonDepth
from .depth._expectile import ExpectileDepth as ExpectileDepth
from .depth._halfspace import HalfspaceDepth as HalfspaceDepth
from .depth._l2 import L2Depth as L2Depth
from .depth._local_spatial import LocalSpatialDepth as LocalSpatialDepth
from .depth._mahalanobis import MahalanobisDepth as MahalanobisDepth
from .depth._peeling import ConvexHullPeelingDepth as ConvexHullPeelingDepth
from .depth._potential import Potential as Potential
from .depth._projection import ProjectionDepth as ProjectionDepth
from .depth._regions import depth_region as depth_region
from .depth._simplicial import SimplicialDepth as SimplicialDepth
from .depth._simplicial_volume import SimplicialVolumeDepth as SimplicialVolumeDepth
from .depth._space import DepthSpace as DepthSpace
from .depth._space import depth_space as depth_space
from .depth._spatial import SpatialDepth as SpatialDepth
from .depth._zonoid import ZonoidDepth as ZonoidDepth
from .depth._zonoid import in_convex_hull as in_convex_hull
from .functional.curves._alignment import StartAligner as StartAligner
from .functional.curves._imputer import CurveImputer as CurveImputer
from .functional.curves._normalization import TimeNormalizer as TimeNormalizer
from .functional.depth._adjusted_band import AdjustedBandDepth as AdjustedBandDepth
from .functional.depth._extreme_rank import ExtremeRankDepth as ExtremeRankDepth
from .functional.depth._half_region import HalfRegionDepth as HalfRegionDepth
from .functional.depth._infimal import InfimalDepth as InfimalDepth
from .functional.depth._integrated import IntegratedDepth as IntegratedDepth
from .functional.depth._ls import LSDepth as LSDepth
from .functional.depth._median import depth_median as depth_median
from .functional.depth._modal import HModalDepth as HModalDepth
from .functional.depth._multiview import MultiviewDepth as MultiviewDepth
from .functional.depth._random_projection import RandomProjectionDepth as RandomProjectionDepth
from .functional.discretizers._componentwise import ComponentwiseTransform as ComponentwiseTransform
from .functional.discretizers._filters import FilterTransform as FilterTransform
from .functional.discretizers._ls import LSTransform as LSTransform
from .functional.discretizers._quantile import (
    IntervalQuantileTransform as IntervalQuantileTransform,
)
from .functional.discretizers._shapelets import ShapeletTransform as ShapeletTransform
from .functional.discretizers._spectrum import SpectrumTransform as SpectrumTransform
from .functional.ensemble._classifier import LSEnsembleClassifier as LSEnsembleClassifier
from .functional.search._componentwise_classifier import (
    ComponentwiseClassifier as ComponentwiseClassifier,
)
from .functional.search._ls_classifier import LSClassifier as LSClassifier
from .inference._central import central_band as central_band
from .inference._comparison import compare_classes as compare_classes
from .inference._prediction import prediction_band as prediction_band
from .outliers._detector import DepthOutlierDetector as DepthOutlierDetector
from .outliers._open_set import OpenSetClassifier as OpenSetClassifier
from .outliers._shape import shape_outliers as shape_outliers
from .separators._alpha import AlphaSeparator as AlphaSeparator
from .separators._knn import KNNSeparator as KNNSeparator
from .separators._max_depth import MaxDepthSeparator as MaxDepthSeparator
from .separators._polynomial import PolynomialSeparator as PolynomialSeparator
from .separators._voting import VotingSeparator as VotingSeparator

__version__: str
