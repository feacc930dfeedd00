"""Times Blender's Cycles on a plant, as the peer of the photo look.

usage: blender -b -P cycles.py -- PLANT.glb
It renders 1024 by 1024 pixels under a sun and a sky, with 32 samples, 4 bounces and no denoiser.
"""
import sys
import time

import bpy
import numpy
from mathutils import Vector


def add_object(data: bpy.types.ID, place: Vector, facing: Vector) -> bpy.types.Object:
    """Puts a camera or a lamp in the scene."""
    thing = bpy.data.objects.new(data.name, data)
    thing.location = place
    thing.rotation_euler = facing.to_track_quat("-Z", "Y").to_euler()
    bpy.context.collection.objects.link(thing)
    return thing


def stage(plant: str) -> None:
    """Stands PLANT on a ground, under a sky, and frames it."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=plant)
    scene = bpy.context.scene
    height = max(corner[2] for thing in scene.objects for corner in thing.bound_box)
    size = max(max(thing.dimensions) for thing in scene.objects)
    bpy.ops.mesh.primitive_plane_add(size=30 * size)
    gaze = Vector((-0.5, 0.86, -0.09))
    scene.camera = add_object(bpy.data.cameras.new("eye"), Vector((0, 0, height / 2)) - 1.8 * size * gaze, gaze)
    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy = 4
    add_object(sun, Vector(), Vector((0.4, 0.6, -0.7)))
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = (0.5, 0.65, 0.9)


def main() -> None:
    setattr(numpy, "bool", bool)  # Blender 3.4's importer uses this alias, which NumPy 1.24 lacks
    stage(sys.argv[-1])
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = 1024
    for name, value in {"samples": 32, "max_bounces": 4, "use_denoising": False, "use_adaptive_sampling": False}.items():
        setattr(scene.cycles, name, value)
    start = time.monotonic()
    bpy.ops.render.render()
    print("seconds", time.monotonic() - start)


main()
