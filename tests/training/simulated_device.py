"""A second device, ``sim``, which computes on the CPU but enforces a GPU's rules.

It refuses what CUDA refuses: an operation on tensors of two devices, a CPU generator, and
``numpy()``. With ``RULES.apple`` it also refuses what Apple's GPUs do. It runs no GPU kernel.
``RULES.n_crossings`` counts the copies between host and device, and the values that are read back.

Importing this module changes torch for the whole process, so only ``on_device.py`` does that.
"""

from functools import partial
from types import SimpleNamespace

import torch
from lightning.pytorch.accelerators import Accelerator, AcceleratorRegistry
from lightning.pytorch.strategies import SingleDeviceStrategy
from lightning.pytorch.trainer.connectors.accelerator_connector import _AcceleratorConnector
from torch.utils._mode_utils import no_dispatch
from torch.utils._pytree import tree_leaves, tree_map_only
from torch.utils.backend_registration import _setup_privateuseone_for_python_backend

aten = torch.ops.aten
_COPIES = (aten.copy_, aten._to_copy)
_READ_BACK = (aten._local_scalar_dense, aten.item, aten.is_nonzero, aten.equal, aten.nonzero)
_READ_BACK += (aten.masked_select, aten._unique2, aten._linalg_check_errors, aten.bincount)
RULES = SimpleNamespace(apple=False, n_operations=0, n_crossings=0)

_BACKEND = SimpleNamespace(
    is_initialized=lambda: True,
    is_available=lambda: True,
    current_device=lambda: 0,
    device_count=lambda: 1,
    _is_in_bad_fork=lambda: False,
    manual_seed_all=lambda seed: None,
    get_amp_supported_dtype=lambda: [torch.float16, torch.bfloat16],
    get_rng_state=lambda device=None: torch.get_rng_state(),
    set_rng_state=lambda state, device=None: None,
)
_setup_privateuseone_for_python_backend("sim", backend_module=_BACKEND)
torch.autograd.set_multithreading_enabled(False)
DEVICE = torch.device("sim", 0)


class OnDevice(torch.Tensor):
    """A tensor that claims to be on the device. Its ``cpu_values`` are a CPU tensor."""

    __torch_function__ = torch._C._disabled_torch_function_impl

    @staticmethod
    def __new__(cls, cpu_values):
        if RULES.apple and cpu_values.dtype in (torch.float64, torch.complex128):
            raise TypeError("this device has no float64")
        layout = {"strides": cpu_values.stride(), "storage_offset": cpu_values.storage_offset()}
        tensor = torch.Tensor._make_wrapper_subclass(
            cls, cpu_values.shape, dtype=cpu_values.dtype, device=DEVICE, **layout
        )
        tensor.cpu_values = cpu_values
        torch._C._set_conj(tensor, cpu_values.is_conj())
        torch._C._set_neg(tensor, cpu_values.is_neg())
        return tensor

    @classmethod
    def __torch_dispatch__(cls, operator, types, args=(), kwargs=None):
        return _compute(operator, *args, **kwargs or {})

    def numpy(self, *, force=False):
        if not force:
            raise TypeError("a tensor on the device cannot be converted to numpy")
        RULES.n_crossings += 1
        return self.cpu_values.numpy(force=True).copy()

    def tolist(self):
        RULES.n_crossings += 1
        return self.cpu_values.tolist()

    def __repr__(self):
        return f"OnDevice({self.cpu_values})"

    def __format__(self, spec):
        return format(self.cpu_values, spec)

    def __deepcopy__(self, memo):
        copy = OnDevice(self.cpu_values.clone()).requires_grad_(self.requires_grad)
        copy.__dict__ = self.__dict__ | copy.__dict__
        return memo.setdefault(id(self), copy)

    def __reduce_ex__(self, protocol):
        return self.cpu_values.detach().__reduce_ex__(protocol)


def _require_one_device(operator, args, kwargs):
    kind, operands = operator.overloadpacket, tree_leaves((args, kwargs))
    if kind in (aten.copy_, aten._to_copy) or operator.__name__.startswith("_foreach"):
        return
    is_indexing = kind in (aten.index, aten.index_put, aten.index_put_, aten._index_put_impl_)
    if is_indexing and isinstance(args[0], OnDevice):
        # Indices may be on the CPU, and so may a single value that is assigned.
        operands = [each for each in args[2:3] if each.ndim]
    takes_cpu_scalars = kind in (aten.fill, aten.fill_, aten.masked_fill, aten.masked_fill_)
    if kind not in (aten.lerp, aten.lerp_, aten.addcdiv, aten.addcdiv_):
        takes_cpu_scalars |= kind is aten.where or torch.Tag.pointwise in operator.tags
    for each in operands:
        if isinstance(each, torch.Generator):
            raise RuntimeError(f"{operator} on the device got a CPU generator")
        if torch.is_tensor(each) and not isinstance(each, OnDevice):
            is_written = operator._schema.is_mutable and each is args[0]
            if each.ndim or is_written or not takes_cpu_scalars:
                raise RuntimeError(f"{operator} got tensors on two devices")


def _require_apples_rules(operator, args):
    if operator.overloadpacket is aten._adaptive_avg_pool2d:
        pairs = list(zip(args[0].shape[-2:], args[1], strict=True))
        if not (all(a % b == 0 for a, b in pairs) or all(b % a == 0 for a, b in pairs)):
            raise RuntimeError("this device pools only between sizes that divide")


def _crosses(operator, args, kwargs):
    """Whether a GPU would copy between host and device here, or make the host wait."""
    kind = operator.overloadpacket
    tensors = [each for each in tree_leaves((args, kwargs)) if torch.is_tensor(each)]
    places = {isinstance(each, OnDevice) for each in tensors if each.ndim or kind in _COPIES}
    if kind is aten._to_copy and kwargs.get("device") is not None:
        places.add(torch.device(kwargs["device"]).type == DEVICE.type)
    has_mask = kind is aten.index and any(each.dtype is torch.bool for each in tensors[1:])
    is_read = (has_mask or kind in _READ_BACK) and isinstance(tensors[0], OnDevice)
    return is_read or len(places) > 1


def _compute(operator, /, *args, **kwargs):
    RULES.n_crossings += _crosses(operator, args, kwargs)
    tensors = [each for each in tree_leaves((args, kwargs)) if torch.is_tensor(each)]
    stays = any(isinstance(each, OnDevice) for each in tensors)
    if stays:
        RULES.n_operations += 1
        _require_one_device(operator, args, kwargs)
        if RULES.apple:
            _require_apples_rules(operator, args)
    if kwargs.get("device") is not None:
        stays = torch.device(kwargs["device"]).type == DEVICE.type
        kwargs["device"] = torch.device("cpu")
    if operator is aten.convolution_overrideable.default:
        operator = aten.convolution.default
    args, kwargs = tree_map_only(OnDevice, lambda each: each.cpu_values, (args, kwargs))
    keys, guard = torch._C.DispatchKey, torch._C._SetExcludeDispatchKeyGuard
    with guard(keys.Conjugate, False), guard(keys.Negative, False):
        result = operator(*args, **kwargs)

    def placed(values):
        owners = (each for each in tensors if getattr(each, "cpu_values", each) is values)
        if not operator._schema.is_mutable or (owner := next(owners, None)) is None:
            return OnDevice(values) if stays else values
        if (owner.shape, owner.stride()) != (values.shape, values.stride()):
            with no_dispatch():
                owner.data = OnDevice(values)
        return owner

    return tree_map_only(torch.Tensor, placed, result)


def _copy(source, target, non_blocking=False):
    RULES.n_crossings += isinstance(source, OnDevice) != isinstance(target, OnDevice)
    getattr(target, "cpu_values", target).copy_(getattr(source, "cpu_values", source))
    return target


# These have no tensor on the device among their arguments, so they bypass __torch_dispatch__.
_LIBRARY = torch.library.Library("aten", "IMPL")
_LIBRARY.impl("_copy_from", _copy, "PrivateUse1")
for _operator in (
    *(aten.empty.memory_format, aten.empty_strided.default, aten.eye.default, aten.eye.m),
    *(aten.arange.default, aten.arange.start, aten.arange.start_step, aten.linspace.default),
    *(aten.hann_window.default, aten.hann_window.periodic, aten.fft_rfftfreq.default),
    *(aten.triu_indices.default, aten.tril_indices.default, aten.randperm.default),
):
    _LIBRARY.impl(_operator, partial(_compute, _operator), "PrivateUse1")


class _Accelerator(Accelerator):
    name = staticmethod(lambda: "sim")
    is_available = staticmethod(lambda: True)
    auto_device_count = staticmethod(lambda: 1)
    parse_devices = staticmethod(lambda devices: 1)
    get_parallel_devices = staticmethod(lambda devices: [DEVICE])

    def setup_device(self, device):
        pass

    def teardown(self):
        pass


def _choose_strategy(connector, usual=_AcceleratorConnector._choose_strategy):
    """Lightning would put an accelerator that it does not know on the CPU."""
    is_simulated = connector._accelerator_flag == "sim"
    return SingleDeviceStrategy(DEVICE) if is_simulated else usual(connector)


AcceleratorRegistry.register("sim", _Accelerator)
_AcceleratorConnector._choose_strategy = _choose_strategy
