get_filename_component(_hpcmopso_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT TARGET hpcmopso::hpcmopso)
  add_library(hpcmopso::hpcmopso SHARED IMPORTED)
  set_target_properties(hpcmopso::hpcmopso PROPERTIES
    IMPORTED_LOCATION "${_hpcmopso_prefix}/lib/libhpcmopso.so.0"
    IMPORTED_SONAME libhpcmopso.so.0
    INTERFACE_INCLUDE_DIRECTORIES "${_hpcmopso_prefix}/include")
endif()
unset(_hpcmopso_prefix)
