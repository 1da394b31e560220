"""The declarations of hpcmopso.h. A test holds them, the header and the library's exports together."""
import ctypes

TYPES = {"p": ctypes.c_void_p, "z": ctypes.c_size_t, "d": ctypes.c_double, "i": ctypes.c_int, "q": ctypes.c_int64, "Q": ctypes.c_uint64}

# These take nothing and return a string.
STRINGS = ("last_error", "version", "simd")

# These return a status. Each letter is an argument, from TYPES.
FUNCTIONS = {
    "problem_create": "p", "problem_create_builtin": "pzzp", "problem_destroy": "p", "problem_add_real": "ppdd",
    "problem_add_log": "ppdd", "problem_add_integer": "ppdd", "problem_add_choice": "pppz", "problem_add_objective": "ppi",
    "problem_add_constraint": "ppddd", "problem_sizes": "pppp", "problem_bounds": "pppz", "problem_evaluate": "ppzpz",
    "options_create": "p", "options_destroy": "p", "options_set_preset": "pi", "options_set_seed": "pQ",
    "options_set_evaluations": "pq", "options_set_stall_evaluations": "pq", "options_set_asynchronous": "pi",
    "options_set_swarm_size": "pz", "options_set_guide": "pi", "options_set_guide_exponent": "pd",
    "options_set_guide_threshold": "pz", "options_set_boundary": "pi", "options_set_inertia": "pd", "options_set_c1": "pd",
    "options_set_c2": "pd", "options_set_constriction": "pd", "options_set_turbulence_probability": "pd",
    "options_set_turbulence_scale": "pd", "options_add_start": "ppzpzpz",
    "optimizer_create": "ppp", "optimizer_destroy": "p", "optimizer_sizes": "ppppp", "optimizer_seed": "pp",
    "optimizer_set_limits": "pqq", "optimizer_progress": "ppppp", "optimizer_stop_reason": "pp", "ask": "pzppzp",
    "tell": "pzppzpz", "tell_failure": "pqp", "release_outstanding": "p", "run": "ppp",
    "optimizer_set_workers": "pz", "optimizer_set_batch_size": "pz", "optimizer_set_max_seconds": "pd",
    "optimizer_set_progress": "ppp",
    "result_create": "pp", "result_destroy": "p", "result_size": "pp", "result_summary": "ppppp", "result_message": "pp",
    "result_ids": "ppz", "result_x": "ppz", "result_f": "ppz", "result_g": "ppz",
    "optimizer_open": "pppp", "optimizer_save": "pp", "optimizer_load": "ppp", "optimizer_serialize": "ppzp",
    "optimizer_deserialize": "pzpp",
    "points_create": "pzzpp", "points_destroy": "p", "nondominated": "ppz", "hypervolume": "ppzqp",
    "estimate_hypervolume": "ppzqQpp", "exclusive_volume": "pppzqp", "volume_share": "pppzqp", "gd": "ppip", "igd": "ppp",
    "igd_plus": "ppp", "additive_epsilon": "ppp", "builtin_distances": "pppz", "builtin_gd": "ppip",
    "builtin_volume_share": "ppdqp", "pick": "ppzppzp", "thin": "pppzzpp",
    "archive_create": "zpp", "archive_destroy": "p", "archive_add": "ppzp", "archive_size": "pp", "archive_members": "ppzpz",
}

# The names of each enum's values, in order.
PRESETS = ("default", "paper", "paper-literal")
GUIDES = ("prob", "random", "rounds", "sigma")
BOUNDARIES = ("shr", "trc", "res", "exp")
GD_FORMS = ("rms", "van-veldhuizen")
STOP_REASONS = ("running", "evaluations", "time", "stalled", "callback", "exhausted", "all_failed", "interrupted", "error")
